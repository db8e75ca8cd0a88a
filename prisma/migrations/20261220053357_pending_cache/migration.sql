-- AlterTable
ALTER TABLE "patch_group" DROP COLUMN "candidate_ids",
ADD COLUMN     "stored_tally" JSONB;

-- CreateTable
CREATE TABLE "pending_cache" (
    "group_id" INTEGER NOT NULL,
    "candidate_ids" INTEGER[],
    "lists" JSONB NOT NULL,

    CONSTRAINT "pending_cache_pkey" PRIMARY KEY ("group_id")
);

-- CreateIndex
CREATE INDEX "advisory_withdrawn_at_idx" ON "advisory"("withdrawn_at") WHERE (withdrawn_at IS NOT NULL);

-- CreateIndex
CREATE INDEX "advisory_cves_aliases_upstream_idx" ON "advisory" USING GIN ("cves", "aliases", "upstream");

-- AddForeignKey
ALTER TABLE "pending_cache" ADD CONSTRAINT "pending_cache_group_id_fkey" FOREIGN KEY ("group_id") REFERENCES "patch_group"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The controller fills the caches again.
UPDATE "group_feed" SET "seen_revision" = 0;
UPDATE "patch_group" SET "arrival_sample" = NULL;
