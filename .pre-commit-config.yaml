# Install with `pre-commit install`. The hooks use the pinned tools that `make lint` puts in .venv.
repos:
  - repo: local
    hooks:
      - id: lint
        name: make lint
        entry: make lint
        language: system
        pass_filenames: false
        types_or: [python, jupyter, toml, yaml]
