"""One firm's verdict: from the issued list, or worked out from a snapshot as a run would."""
