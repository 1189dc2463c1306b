/** Plain text, not yet escaped. */
export interface Table {
  readonly title?: string;
  readonly columns: readonly { readonly heading: string; readonly numeric: boolean }[];
  readonly rows: readonly (readonly string[])[];
}
