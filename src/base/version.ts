/** A copy of the version in package.json, which a bundle could not read. A test compares the two. */
export const VERSION = '0.1.0';
