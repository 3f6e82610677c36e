// What went wrong with Redis, in words that are safe to log.
import { withoutSecrets } from '../../base/secrets.js';

/** A refused connection to a name with several addresses has a code and no message. */
export function describeError(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  // Redis quotes the arguments of a command that it does not know, which may be AUTH.
  return withoutSecrets(message || code || String(error)).replace(/,? with args beginning.*/s, '');
}

export interface Refusal {
  advice: string;
  /** How long to go on trying. */
  patienceMs: number;
}

/** A failover, or another job's end, can mend these within moments. */
const PASSING_MS = 1000;

const REFUSALS: [RegExp, advice: string, patienceMs: number][] = [
  [/\b(WRONGPASS|NOAUTH)\b|invalid password/, 'Check the user name and the password.', 0],
  [/\bNOPERM\b|ACL failure|executing the script can't/, 'The user needs more permissions.', 0],
  [/\b(MOVED|CROSSSLOT)\b/, 'A Redis Cluster needs an ioredis Cluster as the connection.', 0],
  [/\bOOM\b/, 'Free some of its memory, or raise maxmemory.', PASSING_MS],
  [/\bREADONLY\b/, 'Connect to the primary, not to a replica.', PASSING_MS],
  [/\b(MISCONF|NOREPLICAS)\b/, 'It takes no writes until that is mended.', PASSING_MS],
];

/**
 * Recognises an error by which Redis refused a command. Waiting for it to come back is then no use.
 */
export function refusalOf(error: unknown): Refusal | undefined {
  const message = describeError(error);
  const known = REFUSALS.find(([pattern]) => pattern.test(message));
  return known && { advice: known[1], patienceMs: known[2] };
}
