-- AlterTable
ALTER TABLE "patch_group" ADD COLUMN     "last_look" JSONB;
