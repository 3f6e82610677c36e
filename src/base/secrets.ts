/** Blanks the credentials of any URL in a message. A password may itself hold an @ or a space. */
export function withoutSecrets(text: string): string {
  return text.replace(/:\/\/.*@/g, '://***@').replace(/(password=)[^\s"']*/gi, '$1***');
}
