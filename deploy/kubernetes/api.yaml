# Serves the API and the console.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: patchtide-api
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: api }
  template:
    metadata:
      labels: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: api }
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
        - name: api
          image: patchtide
          args: [serve, --role, api]
          envFrom:
            - configMapRef: { name: patchtide }
            - secretRef: { name: patchtide-connections }
          env:
            - name: PATCHTIDE_ADMIN_TOKEN
              valueFrom: { secretKeyRef: { name: patchtide-admin, key: token } }
          ports:
            - { name: http, containerPort: 8470 }
            - { name: health, containerPort: 8471 }
          # Long enough for a migration.
          startupProbe: { httpGet: { path: /healthz, port: health }, periodSeconds: 5, failureThreshold: 120 }
          livenessProbe:
            { httpGet: { path: /healthz, port: health }, timeoutSeconds: 10, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: health }, timeoutSeconds: 5 }
          # Until the Service has stopped sending it requests.
          lifecycle: { preStop: { exec: { command: [sleep, '5'] } } }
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
---
apiVersion: v1
kind: Service
metadata:
  name: patchtide
spec:
  selector: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: api }
  ports:
    - { name: http, port: 8470, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: patchtide-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: patchtide, app.kubernetes.io/component: api }
