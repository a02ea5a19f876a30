import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA } from '@nestjs/common/constants';
import type { Route } from '../../routes/route';

export function usualStatus({ handler, method }: Route): number {
  const chosen = Reflect.getMetadata(HTTP_CODE_METADATA, handler) as number | undefined;
  return chosen ?? (method === RequestMethod.POST ? 201 : 200);
}
