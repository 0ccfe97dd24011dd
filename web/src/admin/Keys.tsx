import { api } from "../api/client";
import { useGet } from "../api/queries";
import type { Schemas } from "../api/types";
import { dateTime } from "../text/time";
import { count } from "../text/words";
import { FormButton } from "../ui/Dialog";
import { Card } from "../ui/Page";
import { Loaded } from "../ui/States";
import { Table } from "../ui/Table";
import { useNow } from "../ui/Time";

export function Keys() {
  const encryption = useGet("/api/secrets-key");
  const identity = useGet("/api/identity-keys");
  return (
    <>
      <Loaded result={encryption}>{(info) => <EncryptionKey info={info} />}</Loaded>
      <Loaded result={identity}>{(keys) => <IdentityKeys keys={keys} />}</Loaded>
    </>
  );
}

function EncryptionKey({ info }: { info: Schemas["SecretsKeyInfo"] }) {
  const isInFile = info.source === "file";
  const rotate = isInFile && (
    <FormButton
      label="Rotate"
      title="Rotate the encryption key"
      submit="Rotate"
      send={() => api.post("/api/secrets-key/rotate")}
      result={(rotated) => (
        <p>
          The new key is <code>{rotated.key_id}</code>, and it encrypts {count(rotated.resealed ?? 0, "stored value")}.
          Back up <code>encryption.key</code> again.
        </p>
      )}
    >
      <p>The server makes a new key and encrypts every stored value with it. Pipelines keep running.</p>
      <p>
        Older backups still need the old key, so copy <code>encryption.key</code> from the data folder first. If several
        servers share the database, stop the others.
      </p>
    </FormButton>
  );
  return (
    <Card title="Encryption key" about="It encrypts secrets and other stored credentials." actions={rotate}>
      <Table
        items={[info]}
        keyOf={(key) => key.key_id}
        columns={{
          Id: (key) => <code>{key.key_id}</code>,
          Source: () => <code>{isInFile ? "encryption.key" : "MYNAH_ENCRYPTION_KEY"}</code>,
        }}
      />
      {!isInFile && (
        <p className="form">
          <span>
            To rotate it, set a new <code>MYNAH_ENCRYPTION_KEY</code>, put the old one into{" "}
            <code>MYNAH_OLD_ENCRYPTION_KEYS</code>, and restart the server.
          </span>
        </p>
      )}
    </Card>
  );
}

function IdentityKeys({ keys }: { keys: Schemas["SigningKeyInfo"][] }) {
  // If the browser's clock is slow, a key that is already signing must not appear to start in the future.
  const now = Math.max(useNow(30_000) / 1000, ...keys.map((key) => key.created));
  const isWaiting = (key: Schemas["SigningKeyInfo"]) => keys.length > 1 && key.signs_from > now;
  const signer = keys.findLast((key) => !isWaiting(key));
  function stateOf(key: Schemas["SigningKeyInfo"]) {
    if (isWaiting(key)) return `Signs from ${dateTime(key.signs_from)}`;
    return key === signer ? "Signs tokens" : "Verifies older tokens";
  }

  const actions = (
    <>
      <FormButton
        label="Rotate"
        title="Rotate the identity key"
        disabled={keys.some(isWaiting)}
        submit="Rotate"
        send={() => api.post("/api/identity-keys/rotate")}
      >
        <p>A new key is published now, and signs from an hour later. No token stops working.</p>
      </FormButton>
      <FormButton
        label="Revoke"
        title="Revoke the identity keys"
        look="danger"
        submit="Revoke"
        send={() => api.post("/api/identity-keys/rotate", undefined, { revoke: true })}
      >
        <p>For a leaked key. A new key signs at once, and the tokens of running steps stop working.</p>
      </FormButton>
    </>
  );
  return (
    <Card title="Identity keys" about="They sign the OpenID Connect tokens of steps." actions={actions}>
      <Table
        items={keys}
        keyOf={(key) => key.key_id}
        columns={{
          Id: (key) => <code>{key.key_id}</code>,
          Created: (key) => dateTime(key.created),
          State: stateOf,
        }}
      />
    </Card>
  );
}
