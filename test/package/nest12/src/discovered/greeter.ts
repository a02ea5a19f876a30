import { Injectable } from '@nestjs/common';

@Injectable()
export class Greeter {
  readonly greeting = 'Hello';
}
