# What the coordinator's and the workers' pods have in common.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    metadata:
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '7451'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: snellgrid
          env:
            - { name: SNELLGRID_REDIS, value: 'redis://redis:6379' }
            - { name: SNELLGRID_HTTP, value: '0.0.0.0:7451' }
            - name: SNELLGRID_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: snellgrid, key: redis-password }
            - name: SNELLGRID_TOKEN
              valueFrom:
                secretKeyRef: { name: snellgrid, key: token }
          ports:
            - { name: http, containerPort: 7451 }
          # Liveness does not depend on Redis, so an outage restarts nothing.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
            periodSeconds: 15
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 10
            periodSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
