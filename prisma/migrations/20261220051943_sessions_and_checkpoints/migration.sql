-- CreateTable
CREATE TABLE "session" (
    "hash" TEXT NOT NULL,
    "token_id" INTEGER NOT NULL,
    "is_link" BOOLEAN NOT NULL DEFAULT false,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "session_pkey" PRIMARY KEY ("hash")
);

-- CreateTable
CREATE TABLE "sign_in_failure" (
    "address" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "forgotten_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_in_failure_pkey" PRIMARY KEY ("address")
);

-- CreateTable
CREATE TABLE "audit_checkpoint" (
    "number" INTEGER NOT NULL,
    "public_key" TEXT NOT NULL,
    "checkpoint" TEXT NOT NULL,

    CONSTRAINT "audit_checkpoint_pkey" PRIMARY KEY ("number")
);

-- CreateTable
CREATE TABLE "audit_check" (
    "kind" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "result" JSONB NOT NULL,

    CONSTRAINT "audit_check_pkey" PRIMARY KEY ("kind")
);

-- CreateIndex
CREATE INDEX "audit_checkpoint_public_key_number_idx" ON "audit_checkpoint"("public_key", "number");

-- AddForeignKey
ALTER TABLE "session" ADD CONSTRAINT "session_token_id_fkey" FOREIGN KEY ("token_id") REFERENCES "token"("id") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE TRIGGER audit_checkpoint_append_only
  BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_checkpoint
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change();
