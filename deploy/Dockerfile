# From the project's root: docker build --file deploy/Dockerfile --tag idxwatch .
FROM python:3.11-slim

RUN apt-get update \
    && apt-get install --yes --no-install-recommends libgomp1 tesseract-ocr tesseract-ocr-ind tzdata \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /source
COPY pyproject.toml README.md LICENSE install.py ./
COPY idxwatch idxwatch
COPY wording wording
COPY extractors extractors
COPY warehouse warehouse
COPY models models
COPY reports reports
COPY flows flows
RUN UV_NO_CACHE=1 PIP_NO_CACHE_DIR=1 python install.py dask
ENV PATH=/source/.venv/bin:$PATH

RUN useradd --create-home --uid 1000 idxwatch && install --directory --owner idxwatch /data
USER idxwatch
WORKDIR /data
ENV IDXWATCH_HOME=/data PYTHONUNBUFFERED=1
VOLUME /data

ENTRYPOINT ["idxwatch"]
CMD ["serve"]
