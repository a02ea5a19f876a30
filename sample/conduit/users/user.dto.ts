import { IsEmail, Length, Matches } from 'class-validator';
import { ApiField } from 'nestjs-apivalk';

export class LoginDto {
  @ApiField() @IsEmail() email!: string;
  @ApiField({ virtual: true, writeOnly: true }) @Length(8, 200) password!: string;
}

export class UserDto extends LoginDto {
  @ApiField({ type: 'integer', modes: [] }) id!: number;
  @ApiField() @Matches(/^[\w-]{1,60}$/) username!: string;
  @ApiField({ optional: true }) bio!: string;
  @ApiField({ optional: true }) image!: string;
  @ApiField({ hidden: true }) passwordHash!: string;
  @ApiField({ virtual: true }) token!: string;
}

export class SignedInDto {
  @ApiField({ type: () => UserDto }) user!: UserDto;
}
