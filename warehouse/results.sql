-- The `results` and `units` views.

CREATE OR REPLACE VIEW stored.results AS
SELECT unnest(entry)
FROM (
    SELECT from_json(unnest(stored.lines(content)), '{
        "lot": "VARCHAR",
        "document": "JSON",
        "unit": {
            "leg": "VARCHAR", "unit": "VARCHAR", "status": "VARCHAR", "time": "DOUBLE", "time_upper": "DOUBLE",
            "mode": "VARCHAR", "count": "BIGINT"
        }
    }') AS entry
    FROM read_text('{root}/results/*.jsonl')
);

CREATE OR REPLACE VIEW results AS
SELECT lot, document ->> 'verdict' AS verdict, document ->> 'time_unit' AS time_unit,
    list_sum((document -> '$.legs.*.units')::BIGINT[])::BIGINT AS units,
    list_sum((document -> '$.legs.*.failures')::BIGINT[])::BIGINT AS failures,
    document ->> '$.life.distribution' AS distribution,
    (document ->> '$.life.estimates.shape.value')::DOUBLE AS shape,
    (document ->> '$.life.estimates.activation_energy.value')::DOUBLE AS activation_energy,
    (document ->> '$.use.b10.value')::DOUBLE AS b10,
    (document ->> '$.use.b10.lower')::DOUBLE AS b10_lower,
    (document ->> '$.use.b10.upper')::DOUBLE AS b10_upper,
    (document ->> '$.use.median.value')::DOUBLE AS median,
    (document ->> '$.use.mean.value')::DOUBLE AS mean,
    (document ->> '$.requirement.target')::DOUBLE AS requirement_target,
    (document ->> '$.requirement.lower')::DOUBLE AS requirement_lower,
    (document ->> '$.requirement.upper')::DOUBLE AS requirement_upper,
    len([s FOR s IN document ->> '$.findings[*].severity' IF s = 'blocker']) AS blockers
FROM stored.results
WHERE document IS NOT NULL;

CREATE OR REPLACE VIEW units AS
SELECT lot, r.unit.leg, r.unit.unit, r.unit.status, r.unit.time, r.unit.time_upper, r.unit.mode,
    coalesce(r.unit.count, 1) AS count
FROM stored.results AS r
WHERE r.unit IS NOT NULL;
