-- What an import has brought once. If it is deleted here, a repeat of the import does not bring it back.
CREATE TABLE imported_things (
  name TEXT PRIMARY KEY
);

-- An imported step keeps the number that links to it hold. Any other's follows from its workflow's.
ALTER TABLE steps ADD COLUMN pid INTEGER;
