-- The RSA keys for identity tokens. The newest whose "signs_from" has come signs.
CREATE TABLE signing_keys (
  id BIGINT PRIMARY KEY,
  modulus TEXT NOT NULL,
  exponent TEXT NOT NULL,
  sealed_private_key BLOB NOT NULL,
  created BIGINT NOT NULL,
  signs_from BIGINT NOT NULL
);
