/** That of package.json, which a bundled copy of the library could not read. A test compares them. */
export const VERSION = '0.1.0';
