-- CreateTable
CREATE TABLE "bulletin_entry" (
    "feed_id" INTEGER NOT NULL,
    "vendor_id" TEXT NOT NULL,
    "bulletin" TEXT NOT NULL,
    "modified" TIMESTAMPTZ(3),
    "fields" JSONB NOT NULL,
    "affected" JSONB NOT NULL,

    CONSTRAINT "bulletin_entry_pkey" PRIMARY KEY ("feed_id","vendor_id","bulletin")
);

-- CreateIndex
CREATE INDEX "advisory_feed_id_id_idx" ON "advisory"("feed_id", "id");

-- CreateIndex
CREATE INDEX "advisory_band_id_idx" ON "advisory"("band", "id");

-- CreateIndex
CREATE INDEX "audit_entry_seq_at_idx" ON "audit_entry"("seq", "at");

-- AddForeignKey
ALTER TABLE "bulletin_entry" ADD CONSTRAINT "bulletin_entry_feed_id_fkey" FOREIGN KEY ("feed_id") REFERENCES "feed"("id") ON DELETE CASCADE ON UPDATE CASCADE;
