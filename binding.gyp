# Kernels are compiled once for each instruction set and chosen at run time, so no flag here may
# depend on the building machine. Contraction is off because only the explicit fused multiply-adds
# give every target the same bits. Windows needs Visual Studio's clang-cl, for its vector types.
{
  'variables': {
    'flags': ['-O3', '-std=c++20', '-ffp-contract=off', '-fno-math-errno', '-fvisibility=hidden'],
    'kernel_sources': ['native/kernels/doubles.cc', 'native/kernels/singles.cc'],
    'avx2_flags': ['-mavx2', '-mfma'],
    'avx512_flags': ['-mavx512f', '-mavx512dq', '-mfma'],
  },
  'target_defaults': {
    'include_dirs': ['native'],
    'cflags_cc!': ['-fno-exceptions', '-std=gnu++17'],
    'cflags_cc': ['<@(flags)', '-fexceptions'],
    # Node's common.gypi overrides these defaults, all but their target_conditions, which come later.
    'target_conditions': [
      ['OS=="mac"', {
        'xcode_settings': {
          'CLANG_CXX_LANGUAGE_STANDARD': 'c++20',
          'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
          'MACOSX_DEPLOYMENT_TARGET': '11.0',
          'OTHER_CPLUSPLUSFLAGS': ['<@(flags)'],
        },
      }],
      ['OS=="win"', {
        'defines!': ['_HAS_EXCEPTIONS=0'],
        'configurations': {
          'Debug': {'msbuild_toolset': 'ClangCL'},
          'Release': {
            'msbuild_toolset': 'ClangCL',
            'msvs_settings': {
              'VCCLCompilerTool': {'FloatingPointModel': 0, 'WholeProgramOptimization': 'false'},
            },
          },
        },
        # Link-time optimisation could move wide code into baseline code, and llvm-lib rejects its flag.
        'msvs_settings': {
          'VCCLCompilerTool': {
            'ExceptionHandling': 1,
            'AdditionalOptions': ['/std:c++20', '/clang:-ffp-contract=off', '/clang:-fno-math-errno'],
            'AdditionalOptions/': [['exclude', '^-std:|-flto']],
          },
          'VCLibrarianTool': {'AdditionalOptions/': [['exclude', 'LTCG|-flto']]},
          'VCLinkerTool': {'AdditionalOptions/': [['exclude', 'LTCG|lto']]},
        },
      }],
    ],
  },
  'targets': [
    {
      'target_name': 'pathwise',
      'sources': [
        'native/addon/addon.cc',
        'native/addon/delivery.cc',
        'native/addon/outcome.cc',
        'native/addon/request.cc',
        'native/engine/floats.cc',
        'native/engine/instruction_sets.cc',
        'native/engine/moments.cc',
        'native/engine/pool.cc',
        'native/engine/program.cc',
        'native/engine/task.cc',
      ],
      'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': [
        'NAPI_VERSION=8',
        'NAPI_CPP_EXCEPTIONS',
        'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
        'PATHWISE_SOURCES=<!(node scripts/digest.mjs)',
      ],
      'dependencies': ['baseline'],
      'conditions': [
        ['target_arch=="x64"', {'dependencies': ['avx2', 'avx512']}],
        ['target_arch=="arm64"', {'dependencies': ['neon']}],
      ],
    },
    {
      'target_name': 'baseline',
      'type': 'static_library',
      'sources': ['<@(kernel_sources)'],
      'defines': ['PATHWISE_ISA=baseline'],
    },
  ],
  'conditions': [
    ['target_arch=="x64"', {
      'targets': [
        {
          'target_name': 'avx2',
          'type': 'static_library',
          'sources': ['<@(kernel_sources)'],
          'defines': ['PATHWISE_ISA=avx2', 'PATHWISE_AVX2'],
          'cflags_cc': ['<@(avx2_flags)'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['<@(avx2_flags)']},
          'msvs_settings': {'VCCLCompilerTool': {'AdditionalOptions': ['<@(avx2_flags)']}},
        },
        {
          'target_name': 'avx512',
          'type': 'static_library',
          'sources': ['<@(kernel_sources)'],
          'defines': ['PATHWISE_ISA=avx512', 'PATHWISE_AVX512'],
          'cflags_cc': ['<@(avx512_flags)'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['<@(avx512_flags)']},
          'msvs_settings': {'VCCLCompilerTool': {'AdditionalOptions': ['<@(avx512_flags)']}},
        },
      ],
    }],
    ['target_arch=="arm64"', {
      'targets': [
        {
          'target_name': 'neon',
          'type': 'static_library',
          'sources': ['<@(kernel_sources)'],
          'defines': ['PATHWISE_ISA=neon', 'PATHWISE_NEON'],
        },
      ],
    }],
  ],
}
