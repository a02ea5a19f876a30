import { Body, Controller, HttpCode, Post, ValidationPipe, type ModuleMetadata } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { IsEmail, IsInt, IsString, MaxLength, Min } from 'class-validator';
import { ApivalkModule } from 'nestjs-apivalk';

class SignUpDto {
  @IsString() @MaxLength(80) name!: string;
  @IsEmail() email!: string;
  @IsInt() @Min(0) age!: number;
}

@Controller()
class SignUpController {
  @Post() @HttpCode(200) signUp(@Body() body: SignUpDto) {
    return body;
  }
}

/** A small body, validated by the module or by Nest's pipe. */
export default function post(_name: string, variant: string): Promise<ModuleMetadata> {
  const pipe = { provide: APP_PIPE, useValue: new ValidationPipe({ transform: true, whitelist: true }) };
  return Promise.resolve({
    ...(variant === 'with' ? { imports: [ApivalkModule.forRoot()] } : { providers: [pipe] }),
    controllers: [SignUpController],
  });
}
