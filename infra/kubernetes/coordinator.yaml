apiVersion: apps/v1
kind: Deployment
metadata:
  name: coordinator
spec:
  # Coordinators share their state through Postgres, so either can be lost.
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: tailrun, app.kubernetes.io/component: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: tailrun, app.kubernetes.io/component: coordinator }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: tailrun
          args: [serve, --host, 0.0.0.0, --port, '7600', --cores, '0']
          envFrom:
            - secretRef: { name: tailrun-services }
            - secretRef: { name: tailrun-token }
          ports:
            - { name: http, containerPort: 7600 }
          # Migrations run before it listens.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
            failureThreshold: 6
          # Results and metrics stay in service while Redis is down, or Postgres is read-only or full.
          readinessProbe:
            httpGet: { path: '/readyz?only=reads', port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: coordinator
spec:
  selector: { app.kubernetes.io/name: tailrun, app.kubernetes.io/component: coordinator }
  ports:
    - { name: http, port: 7600, targetPort: http }
