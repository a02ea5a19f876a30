import type { AccessOptions } from './access.options';
import type { RequestOptions } from './request.options';

export interface ApivalkOptions extends AccessOptions, RequestOptions {}
