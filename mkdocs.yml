site_name: Cerne
site_dir: build/site
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  anchors: warn
nav:
  - index.md
  - Beginning: [install.md, tutorial.md, models.md, migrating.md]
  - Interfaces: [c.md, fortran.md, rust.md, python.md, modelling-tools.md, command.md]
  - Guides: [resolving.md, cones.md, vertices.md, branching.md, trouble.md]
  - Linear algebra: [kernel.md, pcx.md, ipopt.md]
  - Reference: [reference.md, options.md, formats.md, answers.md, performance.md]
  - Methods: [algorithms.md, first-order.md, von-neumann.md, classic-methods.md, architecture.md]
