-- The tables of the Prisma app and of the Drizzle app. Only the ORMs give a post its id and its update time.
CREATE TYPE status AS ENUM ('draft', 'published');

CREATE TABLE users (
  id serial PRIMARY KEY,
  email varchar(80) NOT NULL UNIQUE,
  password text NOT NULL
);

CREATE TABLE posts (
  id uuid PRIMARY KEY,
  title varchar(20) NOT NULL,
  status status NOT NULL DEFAULT 'draft',
  views bigint NOT NULL DEFAULT 0,
  price numeric(8, 2),
  tags text[] NOT NULL DEFAULT '{}',
  meta jsonb,
  due_on date,
  created_at timestamp(3) NOT NULL DEFAULT now(),
  updated_at timestamp(3) NOT NULL,
  deleted_at timestamp(3),
  author_id integer NOT NULL REFERENCES users
);

CREATE TABLE votes (
  post_id uuid,
  user_id integer,
  stars integer NOT NULL,
  PRIMARY KEY (post_id, user_id)
);

INSERT INTO users (email, password) VALUES ('ada@example.com', 'classified');
