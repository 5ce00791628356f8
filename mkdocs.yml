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
  - Home: index.md
  - Your own data:
      - tutorial.md
      - python.md
      - assays.md
      - error-bars.md
      - choosing.md
      - fitting.md
      - models.md
      - intervals.md
      - errors.md
      - files.md
      - planes.md
      - location.md
      - reference.md
      - glossary.md
  - Methods:
      - auto.md
      - exact.md
      - mixed-integer.md
      - methods.md
  - Your own study:
      - study.md
      - own-data.md
      - own-method.md
      - metrics.md
      - comparison.md
      - configs.md
      - cluster.md
  - The papers:
      - reproduction.md
      - Results: project/results/report.md
      - verdicts.md
      - departures.md
      - collections.md
  - The project:
      - formats.md
      - performance.md
      - architecture.md
