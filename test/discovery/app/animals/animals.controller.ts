import { Controller, Get } from '@nestjs/common';

export const PATH = 'animals';

export class Unrouted {}

@Controller(PATH)
export class AnimalsController {
  @Get()
  list() {
    return ['Leo'];
  }
}

export default AnimalsController;
