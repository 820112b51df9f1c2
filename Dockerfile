# One image for the web service, the scheduler and the workers.
FROM python:3.11-slim-bookworm

ENV PIP_NO_CACHE_DIR=1 PYTHONUNBUFFERED=1 HEADWATER_DATA_DIR=/data

COPY requirements.lock /source/
RUN pip install --no-deps --requirement /source/requirements.lock

COPY pyproject.toml README.md /source/
COPY engine /source/engine
COPY app /source/app
COPY migrations /source/migrations
COPY static /source/static
COPY docs /source/docs
RUN pip install --no-deps /source \
    && useradd --create-home --uid 10001 headwater \
    && install --directory --owner headwater /data

USER 10001
WORKDIR /data
EXPOSE 8050
CMD ["headwater", "serve", "--host", "0.0.0.0", "--require-login"]
