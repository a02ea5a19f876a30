import type { AccessOptions } from './access.options';
import type { RequestOptions } from './request.options';
import type { ModuleListOptions } from './syntaxes/list-options';

export interface ApivalkOptions extends ModuleListOptions, AccessOptions, RequestOptions {}
