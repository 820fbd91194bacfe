"""Read a lot's plan and a workspace's settings, and check them.

YAML text goes in. A frozen, validated `Plan` or `Settings` comes out, or an InputError that names the faulty lines.

    templates  gives plans for the usual tests, to start from
    scaffold   makes a workspace, and adds a plan to it
    load       reads plans and settings from their files; start reading here
    yaml_text  parses YAML, and keeps the line of every key
    fields     parses ranges, durations, percentages, duties and dates
    legs       defines how the test was run
    models     defines how the data are analysed, and the requirement
    screening  defines the request for a screen
    plan       defines the whole plan
    settings   defines a workspace's relpipe.yaml
    problems   checks a plan's parts against each other, and words what is wrong
    advice     says what a valid plan will not be able to show
"""
