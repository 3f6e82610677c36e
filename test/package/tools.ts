// The programs of tools/package.json, which `.ci/run install` installs.
import { resolve } from 'node:path';

export function tool(path: string): string {
  return resolve('test/package/tools/node_modules', path);
}
