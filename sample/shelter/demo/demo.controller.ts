import { Body, Controller, Get, Post } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import { minutes } from '@nestjs/throttler';
import { ApiField, Authorize, CurrentIdentity, Public, RateLimit, Returns, type Identity } from 'nestjs-apivalk';
import { demoToken, Role } from './credentials';

class SignInDto {
  @ApiField({ enum: Role, description: 'A keeper may write. A volunteer only reads.' }) role!: Role;
}

class TokenDto {
  @ApiField() token!: string;
}

class CallerDto {
  @ApiField() id!: string;
  @ApiField() scheme!: string;
  @ApiField({ type: ['string'] }) scopes!: readonly string[];
}

@Controller('demo')
export class DemoController {
  @Post('token')
  @ApiOperation({ summary: 'Get a token for an hour, with no password (demo only)' })
  @Public()
  @RateLimit({ limit: 10, ttl: minutes(1) })
  @Returns(TokenDto)
  async token(@Body() { role }: SignInDto): Promise<TokenDto> {
    return { token: await demoToken(role) };
  }

  @Get('me')
  @ApiOperation({ summary: 'See who is signed in' })
  @Authorize()
  @Returns(CallerDto)
  me(@CurrentIdentity() identity: Identity): CallerDto {
    return identity;
  }
}
