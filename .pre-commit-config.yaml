# The hooks run the linters of the active virtual environment: pip install -e ".[dev]".
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix
        language: system
        types_or: [python, pyi]
      - id: ruff-format
        name: ruff format
        entry: ruff format
        language: system
        types_or: [python, pyi]
      - id: cython-lint
        name: cython-lint
        entry: cython-lint
        language: system
        files: \.(pyx|pxd|pxi)$
      - id: shellcheck
        name: shellcheck
        entry: shellcheck
        language: system
        types: [shell]
      - id: import-linter
        name: import-linter
        entry: env PYTHONPATH=.:kernels lint-imports
        language: system
        files: ^(locroute|kernels)/.*\.py$
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^(locroute|kernels)/.*\.pyi?$
        pass_filenames: false
