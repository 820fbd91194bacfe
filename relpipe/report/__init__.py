"""Present a lot's result as a page and tables, and list all the lots on an index page.

A `LotResult` goes in. Out comes a folder with index.html, results.json, the plan, the tables to download and the
earlier revisions. The estimates, the findings and the verdict are taken from the result as they stand.

    publish       writes a lot's report; start reading here
    folder        keeps the report's folder and its revisions whole
    summary       holds the few facts that the index and the next revision need
    changes       says what changed since the last revision
    downloads     builds the tables at full precision
    spreadsheets  writes those tables as CSV and xlsx
    lot_page      puts a lot's page together
    sections/     builds each section of that page
    plots/        builds each plot from the result
    charts/       lays out axes, lines and symbols
    blocks        defines the tables, paragraphs and figures that sections are made of
    labels        gives the printed name of each key
    phrases       puts times and conditions into words
    digits        rounds numbers for print
    pages         renders a page from the Jinja files in templates/
    index         writes the page that lists every lot
"""
