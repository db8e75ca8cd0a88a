apiVersion: v1
kind: ConfigMap
metadata:
  name: patchtide
data:
  # A folder within the volume, so that it belongs to patchtide's user alone.
  PATCHTIDE_HOME: /var/lib/patchtide/home
  PATCHTIDE_CONFIG_FILE: /etc/patchtide/patchtide.yaml
  # Behind an Ingress, its https address.
  PATCHTIDE_PUBLIC_URL: http://patchtide.patchtide.svc:8470
