FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 RESURS_DATA_DIR=/data
WORKDIR /source
COPY requirements.txt .
RUN pip install --requirement requirements.txt
COPY . .
RUN pip install --no-deps . \
    && useradd --system --home-dir /data resurs \
    && install -d -o resurs -m 700 /data

USER resurs
WORKDIR /data
EXPOSE 8000
CMD ["gunicorn", "resurs.wsgi", "--bind=0.0.0.0:8000", "--workers=2", "--threads=4", "--timeout=120", "--graceful-timeout=120", "--no-control-socket"]
