import hashlib
import os
import re
from base64 import b64decode, b64encode
from urllib.parse import quote
from uuid import uuid4

import boto3
from botocore.auth import S3SigV4QueryAuth
from botocore.awsrequest import AWSRequest
from botocore.config import Config
from botocore.exceptions import ClientError
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import IsAuthenticated
from rest_framework.response import Response
from rest_framework.views import APIView

BUCKET = os.environ["S3_BUCKET"]
ENDPOINT = os.environ.get("S3_ENDPOINT") or None
# Set this if browsers reach storage at another address than this server does, as under Docker.
BROWSER_ENDPOINT = os.environ.get("S3_BROWSER_ENDPOINT") or ENDPOINT
# Set this to "false" for a store that refuses If-None-Match on a PUT, such as Backblaze B2.
CONDITIONAL_WRITES = os.environ.get("S3_CONDITIONAL_WRITES") != "false"
MAX_MEGABYTES = 10
TYPES = ["image/jpeg", "image/png", "image/svg+xml", "application/pdf"]
# Any other type opens as a download, since a page or an SVG can run scripts.
INLINE_TYPES = ["image/jpeg", "image/png", "application/pdf"]
# Outside AWS, an added x-amz-copy-source would copy another user's file. No copy can meet these.
NO_COPY = {"x-amz-copy-source-if-match": '"no-copy"', "x-amz-copy-source-range": "none"}
NOT_FOUND = "The file is missing or damaged. Upload it again."

session = boto3.Session()  # It reads its keys and region from the AWS_* variables.
style = "path" if ENDPOINT else "virtual"
config = Config(signature_version="s3v4", s3={"addressing_style": style})
s3 = session.client("s3", endpoint_url=ENDPOINT, config=config)
signer = session.client("s3", endpoint_url=BROWSER_ENDPOINT, config=config)


class FileSerializer(serializers.Serializer):
    filename = serializers.CharField(
        max_length=255,
        trim_whitespace=False,
        error_messages={"max_length": "The file's name is too long."},
    )
    filesize = serializers.IntegerField(
        min_value=0,
        max_value=MAX_MEGABYTES * 1024**2,
        error_messages={"max_value": f"The file is larger than {MAX_MEGABYTES} MB."},
    )
    contentType = serializers.ChoiceField(
        TYPES, error_messages={"invalid_choice": "Use JPEG, PNG, SVG or PDF."}
    )
    sha256 = serializers.RegexField(r"^[0-9a-f]{64}$")


class UploadedSerializer(serializers.Serializer):
    token = serializers.CharField()
    sha256 = serializers.CharField()


class PresignSerializer(serializers.Serializer):
    action = serializers.ChoiceField(["complete"], required=False)
    files = FileSerializer(many=True, allow_empty=False, max_length=100)


class CompleteSerializer(serializers.Serializer):
    files = UploadedSerializer(many=True, allow_empty=False, max_length=100)


# In urls.py: path("upload/signed-url", PresignView.as_view())
class PresignView(APIView):
    permission_classes = [IsAuthenticated]

    def post(self, request):
        completes = isinstance(request.data, dict) and request.data.get("action") == "complete"
        serializer = (CompleteSerializer if completes else PresignSerializer)(data=request.data)
        serializer.is_valid(raise_exception=True)
        files, user_id = serializer.validated_data["files"], request.user.pk
        if completes:
            return Response({"files": [confirm(i, file, user_id) for i, file in enumerate(files)]})
        return Response({"files": [presign(file, user_id) for file in files]})


def folder_of(user_id):
    return f"uploads/{quote(str(user_id), safe='')}/"


def sign_put(key, size, headers):
    """Storage refuses the PUT unless it has this length and these headers."""
    headers = headers | (NO_COPY if ENDPOINT else {})
    url = signer.generate_presigned_url("put_object", {"Bucket": BUCKET, "Key": key})
    address = url.split("?")[0]
    request = AWSRequest("PUT", address, headers | {"content-length": str(size)})
    credentials = session.get_credentials().get_frozen_credentials()
    S3SigV4QueryAuth(credentials, "s3", s3.meta.region_name, expires=900).add_auth(request)
    return {"url": request.url, "headers": headers}


def presign(file, user_id):
    key = f"{folder_of(user_id)}{uuid4().hex}-{file['sha256']}"
    headers = {
        "content-type": file["contentType"],
        "x-amz-checksum-sha256": b64encode(bytes.fromhex(file["sha256"])).decode(),
        "x-amz-meta-upload-name": b64encode(file["filename"].encode()).decode(),
        # Left unsigned, these would be the uploader's to choose.
        "cache-control": "max-age=3600",
        "content-disposition": "attachment",
        "content-encoding": "identity",
    }
    if CONDITIONAL_WRITES:
        headers["if-none-match"] = "*"  # A stored file cannot be replaced.
    target = sign_put(key, file["filesize"], headers)
    return {"sha256": file["sha256"], "key": key, "token": key} | target


def confirm(index, file, user_id):
    stored = file["token"].endswith(f"-{file['sha256']}") and find(file["token"], user_id)
    if not stored:
        raise ValidationError({"files": {index: [NOT_FOUND]}})
    return {"sha256": file["sha256"], "key": stored["key"], "viewUrl": view([stored])[0]["viewUrl"]}


def find(key, user_id):
    """The file under a key, if it is this user's and has the bytes that were declared."""
    # The whole key must match: a test of its start would let "uploads/7/../8/" through.
    match = re.fullmatch(re.escape(folder_of(user_id)) + "[0-9a-f]{32}-([0-9a-f]{64})", key)
    if not match:
        return None
    try:
        head = s3.head_object(Bucket=BUCKET, Key=key, ChecksumMode="ENABLED")
    except ClientError as error:
        if error.response["Error"]["Code"] == "404":
            return None
        raise
    if match[1] != sha256_of(key, head):
        return None
    # A proxy in front of storage may change the case of header names, and boto3 keeps it.
    metadata = {name.lower(): value for name, value in head["Metadata"].items()}
    name = b64decode(metadata["upload-name"]).decode()
    size, type = head["ContentLength"], head["ContentType"]
    return {"key": key, "name": name, "size": size, "type": type, "sha256": match[1]}


def sha256_of(key, head):
    if "ChecksumSHA256" in head:
        return b64decode(head["ChecksumSHA256"]).hex()
    # A store that ignores the checksum, as Ceph 16 does, has none to report.
    digest = hashlib.sha256()
    for chunk in s3.get_object(Bucket=BUCKET, Key=key)["Body"].iter_chunks(1024**2):
        digest.update(chunk)
    return digest.hexdigest()


def verify(keys, user_id, keep=(), max_files=100):
    """Turns a form's keys into files to save. `keep` is the record's files, from your database."""
    keys = list(dict.fromkeys(filter(None, keys)))
    if len(keys) > max_files:
        raise ValidationError(f"Attach at most {max_files} files.")
    kept = {file["key"]: file for file in keep}
    files = [kept.get(key) or find(key, user_id) for key in keys]
    if None in files:
        raise ValidationError(NOT_FOUND)
    return files


def view(files):
    """Adds addresses that last an hour. It checks nothing, so give it files from your database."""

    def address(file):
        how = "inline" if file["type"] in INLINE_TYPES else "attachment"
        params = {
            "Bucket": BUCKET,
            "Key": file["key"],
            "ResponseContentType": file["type"],
            "ResponseContentDisposition": f"{how}; filename*=UTF-8''{quote(file['name'], safe='')}",
        }
        return signer.generate_presigned_url("get_object", params, ExpiresIn=3600)

    return [file | {"viewUrl": address(file)} for file in files]
