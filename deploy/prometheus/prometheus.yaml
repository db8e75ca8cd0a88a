# Make the token with: patchtide token add prometheus --role monitor
rule_files: [alerts.yaml]

scrape_configs:
  # The alerts expect this name.
  - job_name: patchtide
    authorization: { credentials_file: patchtide-token }
    static_configs:
      # With separate roles, list the PATCHTIDE_HEALTH_PORT of every process instead.
      - targets: ['127.0.0.1:8470']
