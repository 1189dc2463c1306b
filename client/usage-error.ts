/** Bad input to a command, such as a flag's value or an unknown id. It ends the command with exit code 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
