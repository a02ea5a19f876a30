import { Controller, Get, Param, type ModuleMetadata } from '@nestjs/common';
import { ApivalkModule } from 'nestjs-apivalk';

@Controller()
class PlainController {
  @Get('hello/:name') hello(@Param('name') name: string) {
    return { hello: name };
  }
}

/** A route with none of our decorators, with or without the module beside it. */
export default function plain(_name: string, variant: string): Promise<ModuleMetadata> {
  return Promise.resolve({
    imports: variant === 'with' ? [ApivalkModule.forRoot()] : [],
    controllers: [PlainController],
  });
}
