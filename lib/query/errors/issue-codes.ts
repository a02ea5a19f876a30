/** The `code` of a validation error in a list request or in a value. */
export type IssueCode =
  | 'invalid_type'
  | 'invalid_value'
  | 'invalid_encoding'
  | 'out_of_range'
  | 'unknown_field'
  | 'unknown_operator'
  | 'operator_not_allowed'
  | 'invalid_sort'
  | 'invalid_syntax'
  | 'invalid_cursor'
  | 'required'
  | 'limit_exceeded'
  | 'not_supported';
