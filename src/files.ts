/** Importing `node:fs` would also load its streams, which takes a tenth of this package's import. */
export const fs = process.getBuiltinModule('node:fs');
