<?php

// The least app around the Laravel recipe, on Laravel's own kernel, router, sessions, CSRF check,
// validator and Eloquent. What Debian does not have is in laravel-stand-ins.php.

use Illuminate\Contracts\Debug\ExceptionHandler;
use Illuminate\Foundation\Application;
use Illuminate\Foundation\Auth\User;
use Illuminate\Foundation\Bootstrap;
use Illuminate\Foundation\Http\Middleware;
use Illuminate\Http\Request;
use Illuminate\Support\Facades\{Auth, DB, Gate, Route, Storage};

// This Laravel is older than this PHP, and uses much that is deprecated. The recipe may use nothing.
set_error_handler(function ($level, $message, $file, $line) {
    if ($level !== E_DEPRECATED || str_contains($file, 'SignedUrlController')) {
        return error_reporting() & $level ? throw new ErrorException($message, 0, $level, $file, $line) : true;
    }
});

require 'Illuminate/autoload.php';
require 'GuzzleHttp/Psr7/autoload.php';
require __DIR__.'/laravel-stand-ins.php';
require __DIR__.'/../../docs/recipes/SignedUrlController.php';

/** Some apps that were made with Laravel 13 do not render JSON errors outside api/*. */
class Handler extends Illuminate\Foundation\Exceptions\Handler
{
    protected function shouldReturnJson($request, Throwable $error)
    {
        $isRefusedFile = $request->is('upload/*') && $error instanceof Illuminate\Validation\ValidationException;

        return ! $isRefusedFile && $request->expectsJson();
    }
}

class Kernel extends Illuminate\Foundation\Http\Kernel
{
    protected $bootstrappers = [Bootstrap\RegisterFacades::class, Bootstrap\BootProviders::class];
    protected $middleware = [Middleware\TrimStrings::class, Middleware\ConvertEmptyStringsToNull::class];
    protected $routeMiddleware = [
        'auth' => Illuminate\Auth\Middleware\Authenticate::class,
        'can' => Illuminate\Auth\Middleware\Authorize::class,
    ];
    protected $middlewareGroups = ['web' => [
        Illuminate\Cookie\Middleware\EncryptCookies::class,
        Illuminate\Session\Middleware\StartSession::class,
        Middleware\VerifyCsrfToken::class,
        Illuminate\Routing\Middleware\SubstituteBindings::class,
    ]];
}

$folder = getenv('APP_FOLDER');
$isNew = ! file_exists("$folder/db") && touch("$folder/db") && mkdir("$folder/bootstrap/cache", recursive: true);
$app = new Application($folder);
$app->instance('env', 'production');
$app->instance('request', $request = Request::capture());
$app->instance('config', new Illuminate\Config\Repository([
    'app' => ['key' => str_repeat('k', 32), 'cipher' => 'AES-256-CBC', 'locale' => 'en'],
    'auth' => [
        'defaults' => ['guard' => 'web'],
        'guards' => ['web' => ['driver' => 'session', 'provider' => 'users']],
        'providers' => ['users' => ['driver' => 'eloquent', 'model' => User::class]],
    ],
    'database' => ['default' => 'db', 'connections' => ['db' => ['driver' => 'sqlite', 'database' => "$folder/db"]]],
    'filesystems' => ['disks' => ['s3' => [
        'driver' => 's3', 'bucket' => getenv('S3_BUCKET'), 'endpoint' => getenv('S3_ENDPOINT'),
        'browser_endpoint' => env('AWS_BROWSER_ENDPOINT'),
        'conditional_writes' => env('AWS_CONDITIONAL_WRITES', true),
    ]]],
    'logging' => ['default' => 'log', 'channels' => ['log' => ['driver' => 'errorlog']]],
    'session' => [
        'driver' => 'file', 'files' => $folder, 'cookie' => 'session', 'lifetime' => 120, 'lottery' => [0, 1],
        'expire_on_close' => false, 'path' => '/', 'domain' => null, 'secure' => false,
    ],
    'view' => ['paths' => [], 'compiled' => $folder],
]));
$app->singleton(ExceptionHandler::class, Handler::class);
$services = ['Auth', 'Cookie', 'Database', 'Encryption', 'Filesystem', 'Hashing', 'Session', 'Translation', 'Validation', 'View'];
foreach ($services as $name) {
    $app->register("Illuminate\\$name\\".($name === 'Hashing' ? 'Hash' : $name).'ServiceProvider');
}
$app->register(Illuminate\Foundation\Providers\FoundationServiceProvider::class);
$kernel = $app->make(Kernel::class);
$kernel->bootstrap();
Storage::extend('s3', fn ($app, array $config) => new S3Disk($config['endpoint']));
Gate::define('update', fn (User $user) => true);

if ($isNew) {
    DB::unprepared("create table users (id integer primary key); insert into users values (7), (8);
        create table tickets (id integer primary key, attachments text); insert into tickets values (1, null)");
}

Route::middleware('web')->group(function () {
    Route::get('/sign-in/{user}', fn (User $user) => Auth::login($user));
    require __DIR__.'/laravel-routes.php';
});

Inertia\Inertia::seeOther($kernel->handle($request))->send();
