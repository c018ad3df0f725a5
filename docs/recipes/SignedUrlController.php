<?php

namespace App\Http\Controllers;

use Illuminate\Http\Request;
use Illuminate\Support\Facades\Storage;
use Illuminate\Support\Str;

// In routes/web.php:
// Route::post('/upload/signed-url', SignedUrlController::class)->middleware('auth');
class SignedUrlController
{
    public function __invoke(Request $request): array
    {
        $validated = $request->validate([
            'files' => 'required|array|max:100',
            'files.*.filename' => 'required|string|max:255',
            'files.*.filesize' => 'required|integer|min:0|max:10485760',
            'files.*.contentType' => 'required|in:image/jpeg,image/png,application/pdf',
            'files.*.sha256' => 'required|string|regex:/^[0-9a-f]{64}$/',
        ]);

        $sign = function (array $file) use ($request) {
            $key = "uploads/{$request->user()->id}/".Str::random(32);
            $upload = Storage::disk('s3')->temporaryUploadUrl($key, now()->addMinutes(15));

            return [
                'sha256' => $file['sha256'],
                'filename' => $file['filename'],
                'bucket' => config('filesystems.disks.s3.bucket'),
                'key' => $key,
                'url' => $upload['url'],
                'headers' => $upload['headers'],
            ];
        };

        return ['files' => array_map($sign, array_values($validated['files']))];
    }
}
