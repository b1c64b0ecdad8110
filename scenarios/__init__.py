"""The bundled scenarios, one YAML file each."""
