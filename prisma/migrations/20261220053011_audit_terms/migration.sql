-- What a search can find an entry by. Each term is cut to fit the index.
CREATE FUNCTION audit_terms(entry text) RETURNS text[] LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  parsed jsonb;
BEGIN
  parsed := replace(entry, '\u0000', '\u0020')::jsonb;
  RETURN ARRAY(
    SELECT left(word, 100) FROM regexp_split_to_table(lower(parsed->>'message'), '[^[:alnum:]]+') word WHERE word <> ''
    UNION SELECT 'cycle:' || (parsed->'data'->>'cycleId') WHERE parsed->'data'->>'cycleId' IS NOT NULL
    UNION SELECT 'advisory:' || left(lower(id), 300)
      FROM (
        SELECT parsed->'data'->>'advisory'
        UNION ALL SELECT jsonb_array_elements_text(parsed->'data'->'advisories')
          WHERE jsonb_typeof(parsed->'data'->'advisories') = 'array'
      ) named(id) WHERE id IS NOT NULL);
EXCEPTION WHEN data_exception THEN
  -- Searching must never be the reason that an entry cannot be stored.
  RETURN '{}';
END
$$;

ALTER TABLE "audit_entry" ADD COLUMN "terms" TEXT[] GENERATED ALWAYS AS (audit_terms("entry")) STORED;

CREATE INDEX "audit_entry_terms_idx" ON "audit_entry" USING GIN ("terms");
