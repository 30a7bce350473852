site_name: concestor
site_dir: target/site
strict: true
use_directory_urls: false
exclude_docs: "*.py"
hooks: [scripts/site_pages.py]
extra_css: [style.css]

theme:
  name: material
  font: false
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: blue grey }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue grey }
  features: [content.code.copy, navigation.footer, search.highlight]

validation:
  omitted_files: warn
  links: { anchors: warn, unrecognized_links: warn }

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            force_inspection: true
            extensions: ["scripts/site_pages.py:TypesAsWritten"]
            docstring_style: numpy
            docstring_section_style: list
            # MkDocs sees neither types nor constructors in compiled code. A test checks the names.
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
            filters: ["!^_"]
            heading_level: 2
            inherited_members: true
            line_length: 80
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_toc_entry: false
            show_source: false

nav:
  - Start: index.md
  - Guides:
      - trees.md
      - taxonomies.md
      - dags.md
      - ranges.md
      - rolling.md
      - columns.md
      - files.md
      - scaling.md
      - upgrading.md
  # scripts/site_pages.py adds a page for each public name.
  - Reference: [Overview: reference.md]
  - Background:
      - methods.md
      - limits.md
      - platforms.md
      - benchmarks.md
      - matrix.md
  - Working on it:
      - contributing.md
      - architecture.md
