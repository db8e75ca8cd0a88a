# Decides, and signs the audit log. One is enough, since what falls due in a gap is done afterwards.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: patchtide-controller
spec:
  replicas: 1
  # Its volume, with the checkpoints' copy, takes one pod at a time.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: controller }
  template:
    metadata:
      labels: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: controller }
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
        - name: controller
          image: patchtide
          args: [serve, --role, controller]
          envFrom:
            - configMapRef: { name: patchtide }
            - secretRef: { name: patchtide-connections }
          env:
            - { name: PATCHTIDE_AUDIT_KEY_FILE, value: /etc/patchtide-key/audit-key.pem }
          ports:
            - { name: health, containerPort: 8471 }
          # Long enough for a migration.
          startupProbe: { httpGet: { path: /healthz, port: health }, periodSeconds: 5, failureThreshold: 120 }
          livenessProbe:
            { httpGet: { path: /healthz, port: health }, timeoutSeconds: 10, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: health }, timeoutSeconds: 5 }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: state, mountPath: /var/lib/patchtide }
            - { name: tmp, mountPath: /tmp }
            - { name: config, mountPath: /etc/patchtide, readOnly: true }
            - { name: key, mountPath: /etc/patchtide-key, readOnly: true }
      volumes:
        - { name: state, persistentVolumeClaim: { claimName: patchtide-controller } }
        - { name: tmp, emptyDir: {} }
        - { name: config, secret: { secretName: patchtide-config, defaultMode: 288 } } # 0440
        - { name: key, secret: { secretName: patchtide-audit-key, defaultMode: 288 } }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: patchtide-controller
spec:
  accessModes: [ReadWriteOnce]
  resources: { requests: { storage: 2Gi } }
