export type ErrorCode =
  | 'INVALID_INPUT'
  | 'UNSUPPORTED'
  | 'LIMIT'
  | 'NUMERICAL'
  | 'NATIVE_UNAVAILABLE'
  | 'CLUSTER_UNAVAILABLE';

export class PathwiseError extends Error {
  override readonly name = 'PathwiseError';
  readonly code: ErrorCode;
  /** The field at fault, such as `model.rho`, where one is. */
  readonly path: string | undefined;

  constructor(code: ErrorCode, message: string, path?: string) {
    super(message);
    this.code = code;
    this.path = path;
  }
}

function fieldError(code: ErrorCode): (path: string, problem: string) => PathwiseError {
  return (path, problem) => new PathwiseError(code, `${path} ${problem}`, path);
}

/** Each reads as one sentence that opens with the field: `invalid('model.rho', 'must be …')`. */
export const invalid = fieldError('INVALID_INPUT');
export const unsupported = fieldError('UNSUPPORTED');
export const overLimit = fieldError('LIMIT');

/** Something doubtful about a result that is given all the same. */
export interface Warning {
  code: string;
  message: string;
}
