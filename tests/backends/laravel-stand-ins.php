<?php

// Neither Debian nor conda-forge has the AWS SDK for PHP or Inertia's adapter. These offer the few
// methods that the recipe and its guide call. Storage is real: the test's server signs each request to it.

namespace Aws\S3\Exception {
    class S3Exception extends \RuntimeException
    {
        public function getStatusCode()
        {
            return $this->getCode();
        }
    }
}

namespace App\Models {
    class Ticket extends \Illuminate\Database\Eloquent\Model
    {
        public $timestamps = false;
        protected $fillable = ['attachments'];
        protected $casts = ['attachments' => 'array'];
    }
}

namespace {
    /** The disk, its client and its credentials in one. */
    class S3Disk
    {
        public function __construct(private string $endpoint) {}
        public function getClient() { return $this; }
        public function getCredentials() { return $this; }
        public function wait() { return $this; }
        public function getAccessKeyId() { return getenv('AWS_ACCESS_KEY_ID'); }
        public function getSecretKey() { return getenv('AWS_SECRET_ACCESS_KEY'); }
        public function getSecurityToken() { return null; }
        public function getRegion() { return getenv('AWS_DEFAULT_REGION'); }
        public function getObjectUrl($bucket, $key) { return "$this->endpoint/$bucket/$key"; }
        public function path($key) { return $key; }

        public function temporaryUrl($key, DateTimeInterface $expiry, array $options)
        {
            return $this->askSdk('GET', ['Bucket' => getenv('S3_BUCKET'), 'Key' => $key] + $options);
        }

        public function getObject(array $input)
        {
            return ['Body' => GuzzleHttp\Psr7\Utils::streamFor(file_get_contents($this->askSdk('GET', $input)))];
        }

        public function headObject(array $input)
        {
            $http = ['method' => 'HEAD', 'header' => 'x-amz-checksum-mode: ENABLED'];
            $headers = get_headers($this->askSdk('HEAD', $input), true, stream_context_create(['http' => $http]));
            $status = (int) explode(' ', $headers[0])[1];
            throw_if($status !== 200, new Aws\S3\Exception\S3Exception('', $status));
            $named = array_change_key_case($headers);

            return [
                'ContentLength' => $named['content-length'],
                'ContentType' => $named['content-type'],
                'ChecksumSHA256' => $named['x-amz-checksum-sha256'] ?? '',
                // As the SDK's AbstractRestParser does, this leaves the rest of each name in its case.
                'Metadata' => collect($headers)->filter(fn ($_, $name) => stripos($name, 'x-amz-meta-') === 0)
                    ->mapWithKeys(fn ($value, $name) => [substr($name, 11) => $value])->all(),
            ];
        }

        private function askSdk($method, array $input)
        {
            return file_get_contents(getenv('SDK')."/$method?".http_build_query($input + ['endpoint' => $this->endpoint]));
        }
    }
}

namespace Inertia {
    class Inertia
    {
        public static function render($component, array $props)
        {
            $errors = array_map('current', session('errors')?->getMessages() ?? []);
            $page = ['component' => $component, 'props' => $props + ['errors' => (object) $errors]];

            return response()->json($page + ['url' => '/'.request()->path(), 'version' => null], 200, ['X-Inertia' => 'true']);
        }

        /** As Inertia's middleware does, so that a PUT is followed by a GET. */
        public static function seeOther($response)
        {
            return $response->getStatusCode() === 302 ? $response->setStatusCode(303) : $response;
        }
    }
}
