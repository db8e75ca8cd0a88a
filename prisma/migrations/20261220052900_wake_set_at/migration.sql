-- AlterTable
ALTER TABLE "patch_group" ADD COLUMN     "wake_set_at" TIMESTAMPTZ(3);
