# Polls feeds.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: patchtide-ingest
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: ingest }
  template:
    metadata:
      labels: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: ingest }
    spec:
      automountServiceAccountToken: false
      # The Service's name would otherwise set PATCHTIDE_PORT to an address.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: ingest
          image: patchtide
          args: [serve, --role, ingest]
          envFrom:
            - configMapRef: { name: patchtide }
            - secretRef: { name: patchtide-connections }
          ports:
            - { name: health, containerPort: 8471 }
          # Long enough for a migration.
          startupProbe: { httpGet: { path: /healthz, port: health }, periodSeconds: 5, failureThreshold: 120 }
          livenessProbe:
            { httpGet: { path: /healthz, port: health }, timeoutSeconds: 10, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: health }, timeoutSeconds: 5 }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: state, mountPath: /var/lib/patchtide }
            - { name: tmp, mountPath: /tmp }
            - { name: config, mountPath: /etc/patchtide, readOnly: true }
      volumes:
        - { name: state, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
        - { name: config, secret: { secretName: patchtide-config, defaultMode: 288 } } # 0440
