/** The options of `@Searchable`. */
export interface SearchOptions {
  /** `'ignore'` lets `cafe` find `Café`, and `café` find `Cafe`. @default accents count */
  readonly accents?: 'ignore';
}
