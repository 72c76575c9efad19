apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  # autoscaler.yaml sets the number of replicas.
  selector:
    matchLabels: { app.kubernetes.io/name: tailrun, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: tailrun, app.kubernetes.io/component: worker }
    spec:
      automountServiceAccountToken: false
      # Longer than the drain, so that a worker that is scaled away hands back what it could not finish.
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: tailrun
          # Keep --cores equal to the CPU request.
          args: [worker, --cores, '2']
          envFrom:
            - secretRef: { name: tailrun-services }
          env:
            - { name: TAILRUN_DRAIN_SECONDS, value: '60' }
            # Twice this fits under the limit, so a greedy run fails alone and the pod lives.
            - { name: TAILRUN_RUN_MEMORY_MB, value: '2048' }
          resources:
            requests: { cpu: '2', memory: 1Gi }
            limits: { memory: 5Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
