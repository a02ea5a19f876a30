export interface RequestOptions {}
