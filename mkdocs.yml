site_name: pyomo_fuzzy
site_description: Optimisation with imprecise data, in Pyomo
site_dir: build/site
strict: true
use_directory_urls: false  # so that the pages also open straight from the disk
exclude_docs: /tools/
hooks: [docs/tools/hook.py]
watch: [README.md, pyomo_fuzzy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the default fonts come from Google
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search:
      separator: '[\s\-.,:=()\[\]"]+'  # so that a name is found inside pf.solve(m)
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_signature_annotations: false
            separate_signature: true
            merge_init_into_class: true
            inherited_members: true
            filters: ["!^_"]

# The hook makes index.md and reference.md.
nav:
  - Home: index.md
  - Manual:
      - Tutorial: tutorial.md
      - Existing models: existing-models.md
      - Results: results.md
      - The whole curve: curve.md
      - Drivers: drivers.md
      - Ranges: ranges.md
      - Deciding: deciding.md
      - Budgets: budgets.md
      - Recourse: recourse.md
      - Method: method.md
  - Reference:
      - Command line: command-line.md
      - Making numbers fuzzy: fuzzify.md
      - Data files: data-files.md
      - Model files: model-files.md
      - Components: components.md
      - Decision methods: decision-methods.md
      - Solvers: solvers.md
      - Speed: speed.md
      - API: reference.md
      - API notes: api.md
      - Architecture: architecture.md
