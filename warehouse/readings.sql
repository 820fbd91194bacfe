-- The `readings` view.

-- Defining a view opens every Parquet file that it spans, so they span an empty one until the last line here.
CREATE OR REPLACE MACRO stored.pieces() AS '{root}/tables/empty/*.parquet';

-- One row for each measured column of each table that still has rows, less plain copies. `source` numbers the tables
-- in order of arrival. Other tables may have the same `series` up to `shared_until`, and again from `shared_from`.
CREATE OR REPLACE VIEW stored.channels AS
WITH tables AS (
    SELECT folder, file, edition.number AS version, edition.readable.sha256 AS sha256,
        edition.latest.arrived AS arrived, unnest(edition.tables) AS t, generate_subscripts(edition.tables, 1) AS place
    FROM stored.editions
    WHERE NOT edition.retracted
), numbered AS (
    SELECT *, row_number() OVER (ORDER BY arrived, length(file), folder, file, version, place) AS source,
        coalesce(t.timestamp, t.elapsed, [0, 0]) AS span
    FROM tables
    WHERE t.kind <> 'life' AND t.replaced < t.rows AND t.hidden IS DISTINCT FROM [[1, 1048576]]  -- not a hidden sheet
), channels AS (
    SELECT folder, file, sha256, source, span, t.part AS part, t.instrument AS instrument,
        t.elapsed_unit AS elapsed_unit, t.cuts AS cuts, [p.name FOR p IN t.pieces] AS pieces,
        unnest(t.columns) AS c, 'c' || (generate_subscripts(t.columns, 1) - 1) AS stored_as
    FROM numbered
    QUALIFY source = min(source) OVER (PARTITION BY folder, sha256, place, t.cuts)
)
SELECT * EXCLUDE (c, span), c.name AS channel, c.label AS label, c.unit AS value_unit,
    hash(folder, instrument, c.name) AS series,
    max(span[2]) OVER (same ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS shared_until,
    lead(span[1]) OVER same AS shared_from,
    shared_until >= span[1] OR shared_from <= span[2] AS overlapped
FROM channels
WHERE c.role = 'measured'
WINDOW same AS (PARTITION BY folder, instrument, c.name ORDER BY span[1], source);

-- Every value that no later version of its file replaced. The join leaves out Parquet files that no index names.
CREATE OR REPLACE VIEW stored.cells AS
SELECT c.* EXCLUDE (cuts, piece), v.line, v.timestamp, v.elapsed, v.unit, v.value, v.instant,
    hash(c.series, v.row_key) AS moment
FROM (
    SELECT parse_filename(filename, true) AS piece, line, "timestamp", elapsed, unit, COLUMNS('^c[0-9]+$'),
        coalesce(epoch_us("timestamp")::DOUBLE, elapsed, 0) AS instant, hash(unit, instant) AS row_key
    FROM read_parquet(stored.pieces(), union_by_name = true, filename = true, hive_partitioning = false)
) UNPIVOT (value FOR stored_as IN (COLUMNS('^c[0-9]+$'))) AS v
JOIN (SELECT * EXCLUDE (pieces), unnest(pieces) AS piece FROM stored.channels) AS c USING (piece, stored_as)
WHERE CASE WHEN len(c.cuts) = 0 THEN true ELSE len([
    1 FOR cut IN c.cuts
    IF (CASE cut.axis WHEN 'timestamp' THEN epoch_us(v.timestamp)::DOUBLE ELSE v.elapsed END) BETWEEN cut.low AND cut.high
]) = 0 END;

-- A value is a repeat when an earlier table has the same one for the same instrument, channel, unit and moment,
-- and the two tables are exports of one record: where both have a value they always agree, or agree in so many
-- different values that chance cannot explain it. Two instruments that happen to read alike now and then do neither.
CREATE OR REPLACE VIEW stored.repeats AS
WITH cells AS MATERIALIZED (
    SELECT source, moment, value
    FROM stored.cells
    WHERE overlapped AND (instant <= shared_until OR instant >= shared_from)
), pairs AS MATERIALIZED (
    SELECT DISTINCT source, original
    FROM cells JOIN (SELECT moment, value, min(source) AS original FROM cells GROUP BY ALL) USING (moment, value)
    WHERE source > original
), originals AS MATERIALIZED (
    FROM cells WHERE source IN (SELECT original FROM pairs)
), compared AS MATERIALIZED (
    SELECT source, original, moment, value,
        hash(original, moment, value) IN (SELECT hash(source, moment, value) FROM originals) AS equal
    FROM pairs JOIN cells USING (source)
    WHERE hash(original, moment) IN (SELECT hash(source, moment) FROM originals)
), exports AS (
    SELECT source, original
    FROM compared
    GROUP BY ALL
    HAVING bool_and(equal) OR count(DISTINCT value) FILTER (equal) > count(*) / 2
)
SELECT source, moment, value FROM compared SEMI JOIN exports USING (source, original) WHERE equal;

CREATE OR REPLACE VIEW readings AS
SELECT folder, file, nullif(part, '') AS part, line, instrument, channel, label, unit,
    "timestamp", elapsed, elapsed_unit, value, value_unit, sha256
FROM stored.cells ANTI JOIN stored.repeats USING (source, moment, value);

CREATE OR REPLACE MACRO stored.pieces() AS '{root}/tables/*/*.parquet';
