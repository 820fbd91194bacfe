-- The `readings` view.

-- One row for each measured column of each table that still has rows. `source` orders the tables by arrival.
-- A column is contested when another table of its folder has the same instrument and channel over the same time.
CREATE OR REPLACE VIEW stored.channels AS
WITH tables AS (
    SELECT folder, file, edition.number AS version, edition.readable.sha256 AS sha256,
        edition.latest.arrived AS arrived, unnest(edition.tables) AS t, generate_subscripts(edition.tables, 1) AS place
    FROM stored.editions
    WHERE NOT edition.retracted
), ranked AS (
    SELECT *, row_number() OVER (PARTITION BY folder ORDER BY arrived, length(file), file, version, place) AS source,
        coalesce(t.timestamp, t.elapsed, [0, 0]) AS span
    FROM tables
    WHERE t.kind <> 'life' AND t.replaced < t.rows
), channels AS (
    SELECT folder, file, sha256, source, span, t.part AS part, t.instrument AS instrument,
        t.elapsed_unit AS elapsed_unit, t.cuts AS cuts, [p.name FOR p IN t.pieces] AS pieces,
        unnest(t.columns) AS c, 'c' || (generate_subscripts(t.columns, 1) - 1) AS stored_as
    FROM ranked
)
SELECT * EXCLUDE (c, span, pieces), c.name AS channel, c.label AS label, c.unit AS value_unit, pieces,
    coalesce(
        max(span[2]) OVER (same ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) >= span[1]
        OR lead(span[1]) OVER same <= span[2],
        false
    ) AS contested
FROM channels
WHERE c.role = 'measured'
WINDOW same AS (PARTITION BY folder, instrument, c.name ORDER BY span[1], source);

-- Every value that no later version of its file replaced. The join leaves out Parquet files that no index names.
CREATE OR REPLACE VIEW stored.cells AS
SELECT c.* EXCLUDE (cuts, piece), v.line, v.timestamp, v.elapsed, v.unit, v.value
FROM (
    SELECT parse_filename(filename, true) AS piece, line, "timestamp", elapsed, unit, COLUMNS('^c[0-9]+$')
    FROM read_parquet('{root}/tables/*/*.parquet', union_by_name = true, filename = true, hive_partitioning = false)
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
    SELECT folder, source, stored_as, line, unit, elapsed, value,
        hash(folder, instrument, channel, unit, coalesce(epoch_us("timestamp")::DOUBLE, elapsed, line)) AS moment
    FROM stored.cells
    WHERE contested
), alike AS (
    SELECT moment, value, min(source) AS original FROM cells GROUP BY ALL HAVING min(source) < max(source)
), matches AS MATERIALIZED (
    SELECT * FROM cells JOIN alike USING (moment, value) WHERE source > original
), agreed AS MATERIALIZED (
    SELECT folder, source, original, count(*) AS equal, count(DISTINCT value) AS different_values
    FROM matches
    GROUP BY ALL
), shared AS (
    SELECT folder, source, original, count(*) AS both_have
    FROM (SELECT folder, source, original, moment FROM agreed JOIN cells USING (folder, source)) AS later
    SEMI JOIN cells AS earlier ON earlier.moment = later.moment AND earlier.source = later.original
    GROUP BY ALL
)
SELECT folder, source, stored_as, line, unit, elapsed
FROM matches JOIN agreed USING (folder, source, original) JOIN shared USING (folder, source, original)
WHERE equal = both_have OR different_values > both_have / 2;

CREATE OR REPLACE VIEW readings AS
SELECT folder, file, nullif(part, '') AS part, line, instrument, channel, label, unit,
    "timestamp", elapsed, elapsed_unit, value, value_unit, sha256
FROM stored.cells AS c
ANTI JOIN stored.repeats AS r
    ON (c.folder, c.source, c.stored_as, c.line) = (r.folder, r.source, r.stored_as, r.line)
    AND c.unit IS NOT DISTINCT FROM r.unit AND c.elapsed IS NOT DISTINCT FROM r.elapsed;
