ALTER TABLE store.files
    ADD COLUMN ingest_call INTEGER; --: The number of the ingest or run that last brought it; NULL from before they were counted
