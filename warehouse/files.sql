-- The `files` view. Here and in the other SQL files, the root in each path is filled in with the warehouse's own.
-- Views in the schema `stored` serve the others and may change; README.md describes those that stay.

CREATE SCHEMA IF NOT EXISTS stored;

-- Not read_json, which sets up a large buffer for every file, however small.
CREATE OR REPLACE MACRO stored.lines(content) AS [line FOR line IN string_split(content, chr(10)) IF line <> ''];

CREATE OR REPLACE VIEW stored.editions AS
SELECT entry.folder, entry.file, unnest(entry.editions) AS edition
FROM (
    SELECT from_json(unnest(stored.lines(content)), '{
        "folder": "VARCHAR",
        "file": "VARCHAR",
        "editions": [{
            "number": "INTEGER",
            "latest": {"sha256": "VARCHAR", "size": "BIGINT", "copy": "VARCHAR", "arrived": "TIMESTAMP"},
            "readable": {"sha256": "VARCHAR"},
            "error": "VARCHAR",
            "retracted": "BOOLEAN",
            "tables": [{
                "format": "VARCHAR", "kind": "VARCHAR", "part": "VARCHAR", "instrument": "VARCHAR",
                "rows": "BIGINT", "replaced": "BIGINT", "problem": "VARCHAR", "hidden": [["BIGINT"]],
                "timestamp": ["DOUBLE"], "elapsed": ["DOUBLE"], "elapsed_unit": "VARCHAR",
                "columns": [{"name": "VARCHAR", "label": "VARCHAR", "unit": "VARCHAR", "role": "VARCHAR"}],
                "skipped": [{"count": "BIGINT"}],
                "pieces": [{"name": "VARCHAR"}],
                "cuts": [{"axis": "VARCHAR", "low": "DOUBLE", "high": "DOUBLE"}]
            }]
        }]
    }') AS entry
    FROM read_text('{root}/index/*.jsonl')
);

CREATE OR REPLACE VIEW files AS
WITH counted AS (
    SELECT *,
        coalesce(list_sum([t.rows FOR t IN edition.tables]), 0)::BIGINT AS all_rows,
        coalesce(list_sum([t.replaced FOR t IN edition.tables]), 0)::BIGINT AS replaced_rows,
        [t.part || ': ' || t.problem FOR t IN edition.tables IF t.problem IS NOT NULL AND len(t.cuts) = 0][1] AS problem,
        edition.number < max(edition.number) FILTER (NOT edition.retracted) OVER (PARTITION BY folder, file) AS followed
    FROM stored.editions
)
SELECT folder, file, edition.number AS version, edition.latest.sha256 AS sha256, edition.latest.size AS bytes,
    edition.latest.arrived AS arrived_utc,
    CASE
        WHEN edition.retracted THEN 'retracted'
        WHEN followed AND replaced_rows = all_rows THEN 'replaced'
        WHEN edition.error IS NOT NULL THEN 'unread'
        WHEN problem IS NOT NULL THEN 'partly read'
        WHEN replaced_rows > 0 THEN 'partly replaced'
        ELSE 'read'
    END AS status,
    edition.tables[1].format AS format, edition.tables[1].kind AS kind, edition.tables[1].instrument AS instrument,
    all_rows - replaced_rows AS "rows", replaced_rows,
    coalesce(list_sum(flatten([[s.count FOR s IN t.skipped] FOR t IN edition.tables])), 0)::BIGINT AS skipped_lines,
    make_timestamp(list_min([t.timestamp[1] FOR t IN edition.tables])::BIGINT) AS first_time,
    make_timestamp(list_max([t.timestamp[2] FOR t IN edition.tables])::BIGINT) AS last_time,
    coalesce(edition.error, problem) AS error, 'warehouse/raw/' || edition.latest.copy AS raw_copy
FROM counted;
