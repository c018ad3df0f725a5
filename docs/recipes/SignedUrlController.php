<?php

namespace App\Http\Controllers;

use Aws\S3\Exception\S3Exception;
use GuzzleHttp\Psr7\Uri;
use GuzzleHttp\Psr7\Utils;
use Illuminate\Http\JsonResponse;
use Illuminate\Http\Request;
use Illuminate\Support\Facades\Storage;
use Illuminate\Validation\Rule;
use Illuminate\Validation\ValidationException;

// In routes/web.php:
// Route::post('/upload/signed-url', SignedUrlController::class)->middleware('auth');
class SignedUrlController
{
    private const MAX_MEGABYTES = 10;
    private const TYPES = ['image/jpeg', 'image/png', 'image/svg+xml', 'application/pdf'];
    // Any other type opens as a download, since a page or an SVG can run scripts.
    private const INLINE_TYPES = ['image/jpeg', 'image/png', 'application/pdf'];
    // Outside AWS, an added x-amz-copy-source would copy another user's file. No copy can meet these.
    private const NO_COPY = ['x-amz-copy-source-if-match' => '"no-copy"', 'x-amz-copy-source-range' => 'none'];
    private const NOT_FOUND = 'The file is missing or damaged. Upload it again.';

    public function __invoke(Request $request): JsonResponse
    {
        try {
            $request->validate(['action' => 'sometimes|required|in:complete', 'files' => 'required|array|max:100']);
            $request->validate(['files.*.sha256' => 'required|string|regex:/^[0-9a-f]{64}$/D']);
            $files = $request->has('action') ? $this->confirm($request) : $this->presign($request);

            return response()->json(['files' => $files]);
        } catch (ValidationException $refusal) {
            // An app that renders JSON errors only under api/* would answer with a redirect.
            return response()->json(['message' => $refusal->getMessage(), 'errors' => $refusal->errors()], 422);
        }
    }

    /** Turns a form's keys into files to save. `$keep` is the record's files, from your database. */
    public static function verify(Request $request, string $field, array $keep = [], int $maxFiles = 100): array
    {
        $request->validate(
            [$field => "nullable|array|max:$maxFiles", "$field.*" => 'nullable|string'],
            ["$field.max" => 'Attach at most :max files.'],
        );
        $kept = array_column($keep, null, 'key');

        return collect($request->input($field))->filter()->uniqueStrict()->values()->map(
            fn ($key) => $kept[$key] ?? self::find($request, $key)
                ?? throw ValidationException::withMessages([$field => self::NOT_FOUND]),
        )->all();
    }

    /** Adds addresses that last an hour. It checks nothing, so give it files from your database. */
    public static function view(array $files): array
    {
        $disk = self::browserDisk();

        return array_map(function (array $file) use ($disk) {
            $how = in_array($file['type'], self::INLINE_TYPES) ? 'inline' : 'attachment';

            return ['viewUrl' => $disk->temporaryUrl($file['key'], now()->addHour(), [
                'ResponseContentType' => $file['type'],
                'ResponseContentDisposition' => "$how; filename*=UTF-8''".rawurlencode($file['name']),
            ])] + $file;
        }, $files);
    }

    private function presign(Request $request): array
    {
        $request->validate([
            'files.*.filename' => 'required|string|max:255',
            'files.*.filesize' => 'required|integer|min:0|max:'.self::MAX_MEGABYTES * 1024 ** 2,
            'files.*.contentType' => ['required', 'string', Rule::in(self::TYPES)],
        ], [
            'files.*.filename.max' => "The file's name is too long.",
            'files.*.filesize.max' => 'The file is larger than '.self::MAX_MEGABYTES.' MB.',
            'files.*.contentType.in' => 'Use JPEG, PNG, SVG or PDF.',
        ]);
        $disk = self::browserDisk();

        return array_map(function (array $file) use ($request, $disk) {
            $key = self::folder($request).bin2hex(random_bytes(16)).'-'.$file['sha256'];
            $headers = [
                'content-type' => $file['contentType'],
                'x-amz-checksum-sha256' => base64_encode(hex2bin($file['sha256'])),
                'x-amz-meta-upload-name' => base64_encode($file['filename']),
                // Left unsigned, these would be the uploader's to choose.
                'cache-control' => 'max-age=3600',
                'content-disposition' => 'attachment',
                'content-encoding' => 'identity',
            ] + (config('filesystems.disks.s3.endpoint') ? self::NO_COPY : []);
            // Turn this off for a store that refuses If-None-Match on a PUT, such as Backblaze B2.
            if (config('filesystems.disks.s3.conditional_writes', true)) {
                $headers['if-none-match'] = '*'; // A stored file cannot be replaced.
            }
            $url = self::signPut($disk, $key, $headers + ['content-length' => (int) $file['filesize']]);

            return ['sha256' => $file['sha256'], 'key' => $key, 'token' => $key, 'url' => $url, 'headers' => $headers];
        }, array_values($request->input('files')));
    }

    private function confirm(Request $request): array
    {
        $request->validate(['files.*.token' => 'required|string']);

        return collect($request->input('files'))->values()->map(function (array $file, int $index) use ($request) {
            $stored = str_ends_with($file['token'], $file['sha256']) ? self::find($request, $file['token']) : null;
            throw_unless($stored, ValidationException::withMessages(["files.$index" => self::NOT_FOUND]));

            return ['sha256' => $file['sha256'], 'key' => $stored['key'], 'viewUrl' => self::view([$stored])[0]['viewUrl']];
        })->all();
    }

    /** The file under a key, if it is this user's and has the bytes that were declared. */
    private static function find(Request $request, string $key): ?array
    {
        // The whole key must match: a test of its start would let "uploads/7/../8/" through.
        if (! preg_match('#^'.preg_quote(self::folder($request)).'[0-9a-f]{32}-([0-9a-f]{64})$#D', $key, $match)) {
            return null;
        }
        $disk = Storage::disk('s3');
        $object = ['Bucket' => config('filesystems.disks.s3.bucket'), 'Key' => $disk->path($key)];
        try {
            $head = $disk->getClient()->headObject($object + ['ChecksumMode' => 'ENABLED']);
        } catch (S3Exception $error) {
            return $error->getStatusCode() === 404 ? null : throw $error;
        }
        // A store that ignores the checksum, as Ceph 16 does, has none to report.
        $sha256 = bin2hex(base64_decode($head['ChecksumSHA256'] ?? ''))
            ?: Utils::hash($disk->getClient()->getObject($object)['Body'], 'sha256');

        return $sha256 !== $match[1] ? null : [
            'key' => $key,
            // A proxy in front of storage may change the case of header names, and the SDK keeps it.
            'name' => base64_decode(array_change_key_case($head['Metadata'])['upload-name']),
            'size' => (int) $head['ContentLength'],
            'type' => $head['ContentType'],
            'sha256' => $sha256,
        ];
    }

    private static function folder(Request $request): string
    {
        return 'uploads/'.rawurlencode($request->user()->getAuthIdentifier()).'/';
    }

    /** The disk at the address that browsers use. A signature covers the host, so it cannot be swapped later. */
    private static function browserDisk()
    {
        $config = config('filesystems.disks.s3');

        return empty($config['browser_endpoint'])
            ? Storage::disk('s3')
            : Storage::build(['endpoint' => $config['browser_endpoint']] + $config);
    }

    /** Signature Version 4. temporaryUploadUrl() would leave the length, type and If-None-Match unsigned. */
    private static function signPut($disk, string $key, array $headers): string
    {
        $client = $disk->getClient();
        $credentials = $client->getCredentials()->wait();
        $uri = new Uri($client->getObjectUrl(config('filesystems.disks.s3.bucket'), $disk->path($key)));
        $headers = collect($headers + ['host' => $uri->getAuthority()])->sortKeys();
        $names = $headers->keys()->implode(';');
        $time = gmdate('Ymd\THis\Z');
        $scope = substr($time, 0, 8)."/{$client->getRegion()}/s3/aws4_request";
        $query = http_build_query([
            'X-Amz-Algorithm' => 'AWS4-HMAC-SHA256',
            'X-Amz-Credential' => "{$credentials->getAccessKeyId()}/$scope",
            'X-Amz-Date' => $time,
            'X-Amz-Expires' => 900,
            'X-Amz-Security-Token' => $credentials->getSecurityToken() ?: null,
            'X-Amz-SignedHeaders' => $names,
        ], '', '&', PHP_QUERY_RFC3986);
        $lines = $headers->map(fn ($value, $name) => "$name:$value\n")->implode('');
        $digest = hash('sha256', "PUT\n{$uri->getPath()}\n$query\n$lines\n$names\nUNSIGNED-PAYLOAD");
        $signature = array_reduce(
            [...explode('/', $scope), "AWS4-HMAC-SHA256\n$time\n$scope\n$digest"],
            fn ($secret, $text) => hash_hmac('sha256', $text, $secret, true),
            'AWS4'.$credentials->getSecretKey(),
        );

        return "$uri?$query&X-Amz-Signature=".bin2hex($signature);
    }
}
