import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export enum Size {
  Small = 'small',
  Large = 'large',
}

@Entity()
export class Shelter {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column() city!: string;
  @Column({ type: 'simple-enum', enum: Size, default: Size.Small }) size!: Size;
  @Column({ type: 'decimal', precision: 8, scale: 2, nullable: true }) budget!: string | null;
  @Column({ default: 'classified' }) password!: string;
}
