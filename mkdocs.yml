site_name: openmm-charmm
site_dir: build/site
use_directory_urls: false
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
hooks: [.ci/site.py]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            inherited_members: true
            filters: ["!^_"]
            docstring_options: {warnings: false}
markdown_extensions: [tables, pymdownx.superfences, "l2m4m:LaTeX2MathMLExtension", {toc: {permalink: true}}]
validation: {anchors: warn, unrecognized_links: warn, omitted_files: warn}
not_in_nav: /examples/*
nav:
  - Home: index.md
  - installation.md
  - Tutorials: [tutorials/charmm-gui.md, tutorials/ligand.md]
  - Simulating: [forces.md, converting.md, platforms.md, force-fields.md, ligands.md, other-tools.md]
  - Sampling and analysis: [free-energies.md, tempering.md, analysis.md]
  - Other programs: [charmm.md, comparing.md, lammps.md, to-lammps.md, formats.md]
  - Reference: [api.md, commands.md, performance.md, papers.md, architecture.md, CONTRIBUTING.md]
