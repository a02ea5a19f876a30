import { Controller, Get } from '@nestjs/common';
import { Greeter } from './greeter.js';

@Controller('greeting')
export class GreetingsController {
  constructor(private readonly greeter: Greeter) {}

  @Get()
  greet() {
    return { text: this.greeter.greeting };
  }
}
