import type { Provider } from '@nestjs/common';
import { BodyReader } from './http/body/body-reader';
import { Coverage } from './http/coverage/coverage';
import { ErrorFilter } from './http/errors/error.filter';
import { Locales } from './http/locale/locales';
import { RequestValidation } from './validation/http/request-validation';
import { Responses } from './validation/responses/responses';

export const requestProviders: Provider[] = [Locales, Coverage, BodyReader, ErrorFilter, RequestValidation, Responses];
