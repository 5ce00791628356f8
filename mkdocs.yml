site_name: hpfit
# Pages are files, so the site can be opened from a folder.
use_directory_urls: false
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
hooks: [scripts/site_pages.py]
not_in_nav: /project/
theme:
  name: material
  font: false
  features: [navigation.sections]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            members_order: source
            separate_signature: true
nav:
  - Start:
      - Overview: index.md
      - start/tutorial.md
      - start/python.md
  - Fit your data:
      - fit/files.md
      - fit/formulas.md
      - fit/cells.md
      - fit/fitting.md
      - fit/output.md
      - fit/intervals.md
      - fit/errors.md
      - fit/assays.md
      - fit/error-bars.md
      - fit/planes.md
      - fit/location.md
      - fit/sklearn.md
  - Choose a method:
      - methods/choosing.md
      - methods/auto.md
      - methods/wide.md
      - methods/exact.md
      - methods/mixed-integer.md
      - methods/others.md
  - Run a study:
      - studies/tutorial.md
      - studies/data.md
      - studies/methods.md
      - studies/metrics.md
      - studies/comparison.md
      - studies/claims.md
      - studies/paper.md
      - studies/running.md
      - studies/cluster.md
      - studies/verifying.md
  - Reproduce the papers:
      - papers/reproduction.md
      - Results: project/results/report.md
      - papers/tables.md
      - papers/verdicts.md
      - papers/solvers.md
      - papers/departures.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/configs.md
      - reference/collections.md
      - reference/formats.md
      - reference/performance.md
      - reference/glossary.md
      - project/CHANGELOG.md
  - Contributing:
      - contributing/architecture.md
      - contributing/checks.md
